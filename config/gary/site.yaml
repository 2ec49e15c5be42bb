format: 1
name: Gary
description: Eighteen crossings on the Pennsylvania, automatic and supervised from three panels.
scan: 10ms
logic: [plan.st, tracks.st, crossing.st, specials.st, main.st]
io_map: ../../io_maps/gary.yaml
opcua: {listen: "127.0.0.1:4840"}
web: {listen: "127.0.0.1:8080"}
modbus: {listen: "127.0.0.1:5502"}
