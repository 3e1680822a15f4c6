/** A small feed around the station "Middle, Central", in 2026. */
export const FEED = {
	"stops.txt": `\ufeffstop_id,stop_name,parent_station,platform_code\r
M,"Middle, Central",,\r\nM1,Platform 1,M,1\r\nM2,Platform 2,M,2\r\nA,Alpha,,\r\nB,Beta,,\r\nZ,Zürich,,\r\n`,
	"trips.txt":
		"trip_id,service_id,trip_headsign\nday,work,\nnight,work,8412\nsunday,extra,Lake\nloop,work,\nold,over,",
	"calendar.txt": `service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date
work,1,1,1,1,1,0,0,20260101,20261231\nover,1,1,1,1,1,1,1,20250101,20251231`,
	"calendar_dates.txt": "service_id,date,exception_type\nwork,20260114,2\nextra,20260118,1",
	"frequencies.txt": "trip_id,start_time,end_time,headway_secs\nloop,06:00:00,06:40:00,1200",
	"stop_times.txt": `trip_id,arrival_time,departure_time,stop_id,stop_sequence
day,9:30:00,9:30:00,Z,40\nday,8:50:00,8:50:00,A,1\nday,9:00:00,9:05:30,M1,2\nday,,,B,10
night,24:10:00,24:10:00,M2,1\nnight,25:00:00,25:00:00,Z,2
sunday,10:00:00,10:00:00,A,1\nsunday,,,M1,2\nsunday,10:20:00,10:20:00,B,3
loop,00:00:00,00:00:00,B,1\nloop,00:07:00,00:07:00,M2,2\nold,1:00:00,1:00:00,M1,1\nold,2:00:00,2:00:00,Z,2`,
};
