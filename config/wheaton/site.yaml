format: 1
name: Wheaton
description: Nine gated crossings on the Chicago & North Western, with speed selection and station cut-outs.
scan: 10ms
logic: [plan.st, station.st, main_track.st, interurban.st, indications.st, main.st]
io_map: ../../io_maps/wheaton.yaml
opcua: {listen: "127.0.0.1:4840"}
web: {listen: "127.0.0.1:8080"}
modbus: {listen: "127.0.0.1:5502"}
