"""Makes and reads Meshtastic frames, with the messages, keys and hashes of its own Python package.

The package never sees the air, so the 16-byte header and the nonce are written out here.
Takes one JSON object as its argument, and prints one.
"""

import json
import struct
import sys

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from google.protobuf.json_format import MessageToDict, ParseDict
from meshtastic import protocols, util
from meshtastic.protobuf import mesh_pb2, portnums_pb2

HEADER = struct.Struct("<IIIBBBB")
order = json.loads(sys.argv[1])
key = bytes.fromhex(order["key"]) if "key" in order else util.DEFAULT_KEY
channel = util.generate_channel_hash(order.get("channel", "LongFast"), key)


def crypt(source, number, data):
    nonce = struct.pack("<QII", number, source, 0)
    return Cipher(algorithms.AES(key), modes.CTR(nonce)).encryptor().update(data)


def read(frame):
    to, source, number, flags, its_channel, _, _ = HEADER.unpack_from(frame)
    data = mesh_pb2.Data.FromString(crypt(source, number, frame[HEADER.size :]))
    factory = protocols[data.portnum].protobufFactory
    content = MessageToDict(factory.FromString(data.payload)) if factory else data.payload.decode()
    return {
        "to": f"{to:08x}",
        "source": f"{source:08x}",
        "hops": [flags & 7, flags >> 5],
        "isOnChannel": its_channel == channel,
        "port": portnums_pb2.PortNum.Name(data.portnum),
        "wantsReply": data.want_response,
        "content": content,
    }


def write():
    port = portnums_pb2.PortNum.Value(order["port"])
    factory = protocols[port].protobufFactory
    content = order["content"]
    payload = ParseDict(content, factory()).SerializeToString() if factory else content.encode()
    data = mesh_pb2.Data(portnum=port, payload=payload, **order.get("more", {}))
    source, number = int(order["source"], 16), order["id"]
    header = HEADER.pack(int(order.get("to", "ffffffff"), 16), source, number, 0x62, channel, 0, 7)
    return (header + crypt(source, number, data.SerializeToString())).hex()


print(json.dumps(read(bytes.fromhex(order["frame"])) if "frame" in order else write()))
