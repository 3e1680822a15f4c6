openapi: 3.1.0
info:
  title: Signalbox
  version: 0.2.0
  description: >-
    A board's own HTTP API. An operation with `x-role` exists in that role alone. Any refusal has the
    shape of `Refusal`; api.md lists the limits. Bytes are hex, frequencies Hz and times ms, but for
    meter readings, which are in Unix seconds.
  license: { name: MIT, identifier: MIT }
servers:
  - url: http://192.168.4.1
security:
  - basic: []
paths:
  /:
    get:
      summary: The page, gzipped
      security: []
      responses: { "200": { description: HTML } }
  /api/session:
    post:
      summary: Log in for a cookie, as the page does
      security: []
      requestBody: { content: { application/json: { example: { password: k7mq4xw2hd } } } }
      responses:
        {
          "204": &done { description: Done },
          "401": &refused { $ref: "#/components/responses/Refusal" },
        }
    delete:
      summary: Log out
      responses: { "204": *done }
  /api/status:
    get:
      summary: How the board is doing. The role adds `lorawan`, `direct`, `pairing`, `mesh`, `terminal`, `sender` or `receiver`
      responses:
        "200":
          description: The status
          content:
            application/json:
              schema:
                type: object
                required:
                  [role, model, radio, network, battery, uptime, memory, time, faults, diagnosis]
                properties:
                  role: { type: string }
                  uptime: { type: number }
                  safeMode: { type: boolean }
                  radio: { type: object, required: [chip, sent, received] }
                  network:
                    { type: object, required: [station, ssid, hostname, address, accessPoint] }
                  battery: { type: [object, "null"], required: [millivolts, percent] }
                  version: { type: string, description: "Such as 1.2.3+abc1234, with the commit" }
                  update:
                    type: [string, "null"]
                    description: '"installed" in the first run of an update; "rolled-back" until the next'
                  lastRestart:
                    type: object
                    description: Why the board last started
                    required: [cause, message]
                    properties:
                      cause:
                        { type: string, enum: [power, restart, sleep, crash, watchdog, brownout] }
                      message: { type: string }
                  memory:
                    type: object
                    description: In bytes. All but `system` is null in a release build
                    properties:
                      system:
                        type: object
                        description: What is free of the system heap, and the least since the start
                        required: [free, lowest]
                  readings:
                    type: array
                    description: A sensor's latest. One that cannot be read is left out, and named in `faults`
                    items: &reading { type: object, required: [id, kind, value, unit, name, text] }
                  card:
                    type: object
                    description: While `card.on` is set. `free` is in bytes, or null without a card
                    required: [present, free]
                  faults: { type: array, items: { type: object, required: [part, message] } }
                  diagnosis: { type: array, items: { type: string } }
  /api/live:
    get:
      summary: >-
        A WebSocket. Text frames hold the status. Binary frames hold the display: its width, one panel's
        height, flags (1 lit, 2 inverted), then pages of 8 rows, a byte for each column, the top row in bit 0
      responses: { "101": &upgraded { description: Upgraded }, "426": *refused }
  /api/settings:
    get:
      summary: All settings but the secrets, nested by the dots in their names
      responses:
        "200": &settings
          description: The settings
          content:
            {
              application/json:
                { schema: { type: object, required: [role, wifi, lorawan, display] } },
            }
    patch:
      summary: A JSON merge patch, applied whole or not at all. Null restores a default
      requestBody: { content: { application/json: { example: { display: { message: Hello } } } } }
      responses: { "200": *settings, "422": *refused }
  /api/schema:
    get:
      summary: What the forms are made from
      responses:
        "200":
          description: The sections, the roles, and the names of the secrets that are set
          content:
            application/json: { schema: { type: object, required: [sections, roles, secretsSet] } }
  /api/backup:
    get:
      summary: The settings that differ from their defaults, without secrets, and the timetable
      responses:
        "200": &backup
          description: "`signalbox` is 2 with a `timetable`, and 1 where the board has none"
          content:
            { application/json: { schema: { type: object, required: [signalbox, settings] } } }
    post:
      summary: The same with secrets, for the password once more
      requestBody: { content: { application/json: { example: { password: k7mq4xw2hd } } } }
      responses: { "200": *backup, "403": *refused }
    put:
      summary: >-
        Restore. A setting that the file leaves out returns to its default. Secrets that it leaves out
        stay, and so does the timetable. The header X-Skipped says if a timetable could not be taken
      requestBody:
        &backupFile {
          content: { application/json: { example: { signalbox: 1, settings: { role: station } } } },
        }
      responses: { "200": *settings, "400": *refused, "422": *refused }
  /api/backup/preview:
    post:
      summary: What restoring this backup would change. It changes nothing
      requestBody: *backupFile
      responses:
        "200":
          description: >-
            Each of `settings` has `path`, and unless it is a secret, `from` and `to`. `timetable` has the
            numbers of trains as `from` and `to`, or is null if it would stay
          content:
            application/json:
              schema: { type: object, required: [settings, timetable, skipsTimetable] }
        "400": *refused
        "422": *refused
  /api/messages:
    get:
      summary: The latest messages, oldest first. Open to guests while `mesh.guests` is on
      responses:
        "200":
          description: Mesh messages add `id`, `address`, `to` and `state`, a sent broadcast `relayed`, and one on a private channel `private`; the terminal's add `hex`, `rssi` and `snr`
          content:
            {
              application/json:
                { schema: { type: array, items: { type: object, required: [from, text, time] } } },
            }
    post:
      summary: Send `text`, with an optional `to` and `nick`. A role without a radio shows it on the display
      requestBody: { content: { application/json: { example: { text: Hello } } } }
      responses:
        "200": &queued
          description: It will be sent
          content: { application/json: { schema: { type: object, required: [queued] } } }
        "409": *refused
        "422": *refused
        "429": *refused
  /api/log:
    get:
      summary: The latest log entries. `time` is the uptime
      responses:
        "200":
          description: Oldest first
          content:
            {
              application/json:
                { schema: { type: array, items: { type: object, required: [time, level, text] } } },
            }
  /api/packets:
    get:
      summary: The last 8 packets sent and 16 received, with their first 16 bytes
      responses:
        "200":
          description: Oldest first
          content:
            application/json:
              schema:
                {
                  type: array,
                  items:
                    { type: object, required: [time, sent, frequency, sf, length, rssi, snr, hex] },
                }
  /api/airtime:
    get:
      summary: Time on the air in each band, in the last hour and in each minute of it
      responses:
        "200":
          description: The bands in use
          content:
            application/json:
              schema:
                {
                  type: array,
                  items: { type: object, required: [low, high, dutyCycle, used, minutes] },
                }
  /api/display:
    post:
      summary: Show a `page` by its title, or give an `input` (next, previous or select)
      requestBody: { content: { application/json: { example: { page: Network } } } }
      responses: { "204": *done, "422": *refused }
  /api/wifi:
    get:
      summary: Scan. Ask again until the answer is 200
      responses:
        "200": &networks
          description: Strongest first
          content:
            {
              application/json:
                {
                  schema:
                    { type: array, items: { type: object, required: [ssid, bssid, rssi, open] } },
                },
            }
        "202": *networks
  /api/eui:
    get:
      summary: An EUI-64 that is the board's own, to use as its DevEUI
      responses:
        "200":
          description: It follows from the Wi-Fi address
          content: { application/json: { schema: { type: object, required: [eui] } } }
  /api/time:
    put:
      summary: Set the time, in Unix ms
      requestBody: { content: { application/json: { example: { now: 1768464000000 } } } }
      responses: { "204": *done, "422": *refused }
  /api/decoder.js:
    get:
      summary: The payload formatter, gzipped
      responses: { "200": { description: JavaScript } }
  /api/firmware:
    put:
      summary: Install an update.bin or xs_esp32.bin, and restart
      requestBody: { content: { application/octet-stream: {} } }
      responses:
        {
          "202": &restarting { description: The board restarts in a second },
          "409": *refused,
          "422": *refused,
        }
  /api/restart:
    post:
      summary: Restart
      responses: { "202": *restarting }
  /api/reset:
    post:
      summary: Erase the settings and all history, and restart
      requestBody: { content: { application/json: { example: { erase: true } } } }
      responses: { "202": *restarting, "422": *refused }
  /api/timetable:
    get:
      summary: The trains
      responses:
        "200": &trains
          description: Each may also have `origin`, `arrival`, `status`, `repeat` and `days`
          content:
            application/json:
              schema:
                {
                  type: array,
                  items: { type: object, required: [time, destination, platform, stops] },
                }
    put:
      summary: >-
        Replace them. The header X-Ignored-Columns names any that were of no use. The query may have
        `charset`, `columns`, `times` and `commas`, as timetables.md says, and a refusal's `choice` names the one that would help
      requestBody: &timetableFile
        content:
          application/json:
            {
              example: [{ time: "09:05", destination: Harbour, platform: "1", stops: [Mill Lane] }],
            }
          text/csv: {}
      responses: { "200": *trains, "422": *refused }
  /api/timetable/preview:
    post:
      summary: How this file would be read, with the same query. It changes nothing
      requestBody: *timetableFile
      responses:
        "200":
          description: The `count` of trains, the first of them, the `charset` and the `columns`; and any `error`, with its `choice`
          content: { application/json: { schema: { type: object, required: [count, trains] } } }
  /api/timetable.csv:
    get:
      summary: The trains, as a file that can be edited and sent again
      responses: { "200": { description: CSV } }
  /api/places:
    get:
      summary: Places of this name, for `weather.places`. Ask again while the answer is 202
      parameters: [{ name: name, in: query, required: true, example: Oslo }]
      responses:
        "200": &places
          description: Up to six, each with `name`, `region`, `latitude` and `longitude`
          content: { application/json: { schema: { type: array } } }
        "202": *places
        "409": *refused
        "502": *refused
  /api/timeclock.gs:
    get:
      summary: The Apps Script for the time clock's spreadsheet
      responses: { "200": { description: Text } }
  /api/weather:
    get:
      summary: For each place, a `forecast`, a `warning` or both, and the `credit` to show with it
      responses:
        "200":
          description: The reports
          content:
            {
              application/json:
                { schema: { type: array, items: { type: object, required: [place] } } },
            }
  /api/timeclock.csv:
    get:
      summary: The time clock's log
      responses: { "200": &csv { description: CSV } }
  /api/lorawan/join:
    post:
      x-role: sensor
      summary: Drop the session and join again. Also in the tracker role
      responses: { "204": *done, "409": *refused }
  /api/lorawan/reset:
    post:
      x-role: sensor
      summary: Start an ABP session anew, with the region's defaults. The uplink counter goes on. Also in the tracker role
      responses: { "204": *done, "409": *refused }
  /api/lorawan/check:
    post:
      x-role: sensor
      summary: Send an uplink with a link check, whose answer appears in the status. Also in the tracker role
      responses: { "204": *done, "409": *refused }
  /api/mesh:
    get:
      x-role: mesh
      summary: The routes. On Meshtastic and MeshCore, the nodes heard, each with `address` and `nick` alone
      responses:
        "200":
          description: Each may also have `rssi`, `nick`, `position` and `oneWay`
          content:
            application/json:
              schema:
                {
                  type: array,
                  items:
                    { type: object, required: [address, nextHop, distance, metric, signalbox] },
                }
  /api/chat:
    get:
      x-role: mesh
      summary: What a writer needs, under the board's nickname or `?nick=`. Open to guests while `mesh.guests` is on
      responses:
        "200":
          description: The bytes of text that a message has `room` for, and `recipients`, each with `to` and `name`. The first is the usual one
          content: { application/json: { schema: { type: object, required: [room, recipients] } } }
  /ws:
    get:
      x-role: mesh
      summary: disaster.radio's WebSocket. Open to guests while `mesh.guests` is on
      responses: { "101": *upgraded, "426": *refused }
  /api/terminal:
    post:
      x-role: terminal
      summary: Send these bytes as they are
      requestBody: { content: { application/json: { example: { hex: c0ffee } } } }
      responses: { "200": *queued, "422": *refused, "429": *refused }
  /api/sensors/scan:
    get:
      summary: The sensors that answer on I²C, and the DS18B20s on each pin that one is set up on
      responses:
        "200":
          description: A DS18B20 has its `pin` too. An AHT is listed as both kinds
          content:
            application/json:
              schema: { type: array, items: { type: object, required: [kind, address] } }
        "202":
          description: The sensors are starting up or being read. Ask again
          content: { application/json: { schema: { type: array, maxItems: 0 } } }
  /api/sensors/history:
    get:
      summary: The readings of the last day, a point every ten minutes, oldest first
      responses:
        "200":
          description: Each point has its `age` in seconds, and `values` by the readings' ids
          content:
            application/json:
              schema: { type: array, items: { type: object, required: [age, values] } }
  /api/pairing:
    post:
      x-role: receiver
      summary: >-
        On a receiver, open pairing for three minutes, and turn down a node that is waiting. On a
        sensor or a meter sender without a key, ask to be paired for ten minutes
      responses: { "204": *done }
    put:
      x-role: receiver
      summary: >-
        Pair the node in the status's `receiver.pairing.waiting`. One that is paired already needs
        `replace` to be true
      requestBody:
        content: { application/json: { example: { code: "204815", name: Gate, replace: false } } }
      responses: { "204": *done, "409": *refused, "422": *refused }
    delete:
      x-role: receiver
      summary: Close pairing
      responses: { "204": *done }
  /api/nodes:
    get:
      x-role: receiver
      summary: The paired sensors and meters
      responses:
        "200":
          description: >-
            A sensor adds `readings`, the names of those `missing`, `battery`, `rssi`, `snr`, `heardAt`,
            `silent`, `output`, `interval`, and the commands that are `waiting`
          content:
            application/json:
              schema:
                type: array
                items:
                  type: object
                  required: [id, kind, name]
                  properties: { readings: { type: array, items: *reading } }
    patch:
      x-role: receiver
      summary: Rename a node, or leave it a new `interval` in seconds or `output` for its next report
      parameters:
        [&id { name: id, in: query, required: true, schema: { type: string }, example: a001 }]
      requestBody: { content: { application/json: { example: { name: Barn } } } }
      responses: { "204": *done, "404": *refused, "409": *refused, "422": *refused }
    delete:
      x-role: receiver
      summary: Remove a node
      parameters: [*id]
      responses: { "204": *done, "404": *refused }
  /api/meters:
    get:
      x-role: receiver
      summary: The latest reading of each sender, as on MQTT
      description: It has `e_out_kwh`, `gas_m3` and `water_m3` only if the meter counts them
      responses:
        "200":
          description: The readings
          content:
            application/json:
              schema:
                {
                  type: array,
                  items:
                    {
                      type: object,
                      required: [id, ts, e_kwh, p_w, p1_w, p2_w, p3_w, bat_v, bat_pct],
                    },
                }
  /api/meters/senders:
    get:
      x-role: receiver
      summary: The paired senders
      responses:
        "200":
          description: Without their keys
          content:
            {
              application/json:
                { schema: { type: array, items: { type: object, required: [id, name] } } },
            }
    post:
      x-role: receiver
      summary: Pair a sender
      requestBody:
        content:
          {
            application/json:
              { example: { id: a002, key: 00112233445566778899aabbccddeeff, name: Barn } },
          }
      responses: { "204": *done, "422": *refused }
    delete:
      x-role: receiver
      summary: Unpair a sender. Its history stays
      parameters: [*id]
      responses: { "204": *done, "404": *refused }
  /api/meters/history:
    get:
      x-role: receiver
      summary: A point for each `step` seconds that has samples
      parameters:
        - *id
        - &from { name: from, in: query, schema: { type: number }, example: 1768464000 }
        - &to { name: to, in: query, schema: { type: number }, example: 1768550400 }
        - { name: step, in: query, schema: { type: number }, example: 60 }
      responses:
        "200":
          description: The points
          content:
            application/json:
              schema:
                {
                  type: array,
                  items: { type: object, required: [ts, min_w, max_w, mean_w, e_kwh] },
                }
  /api/meters/history.csv:
    get:
      x-role: receiver
      summary: Every sample of a range, or of a `day` in UTC
      parameters:
        [*id, *from, *to, { name: day, in: query, schema: { type: string }, example: "2026-01-15" }]
      responses: { "200": *csv, "422": *refused }
  /api/meters/totals:
    get:
      x-role: receiver
      summary: The energy drawn and fed in, for each day or each hour
      description: "`date` is local. `ts` is the hour's start, or the date's midnight in UTC; `from` and `to` apply to it"
      parameters:
        [*id, *from, *to, { name: period, in: query, schema: { enum: [day, hour] }, example: hour }]
      responses:
        "200":
          description: The totals, oldest first. `out_kwh` is null if the meter does not count it
          content:
            application/json:
              schema:
                { type: array, items: { type: object, required: [ts, date, in_kwh, out_kwh] } }
        "422": *refused
  /api/card/files:
    get:
      x-card: true
      summary: The folders and CSV files in a folder of the microSD card, while `card.on` is set
      parameters:
        - {
            name: path,
            in: query,
            description: Inside the card's folder `signalbox`,
            schema: { type: string },
            example: "",
          }
      responses:
        "200":
          description: In the card's own order. A folder's `size` is null
          content:
            application/json:
              schema: { type: array, items: { type: object, required: [name, size] } }
        "404": *refused
        "422": *refused
        "503": *refused
  /api/card/file:
    get:
      x-card: true
      summary: One of those files
      parameters:
        - {
            name: path,
            in: query,
            required: true,
            schema: { type: string },
            example: readings/2026/2026-01-15.csv,
          }
      responses:
        "200":
          { description: The file as it was when the download began, content: { text/csv: {} } }
        "404": *refused
        "422": *refused
        "503": *refused
components:
  securitySchemes:
    basic: { type: http, scheme: basic, description: The user is admin }
  responses:
    Refusal:
      description: "`error` names the cause. A 422 has `errors`, with one for each field"
      content:
        application/json:
          schema:
            type: object
            properties:
              error: { type: string }
              errors: { type: array, items: { type: object, required: [field, message] } }
