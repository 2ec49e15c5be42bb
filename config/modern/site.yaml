format: 1
name: Modern
description: Elm street, with constant warning time, four gates and a link to the traffic signal.
scan: 10ms
logic: [main.st]
io_map: ../../io_maps/modern.yaml
opcua: {listen: "127.0.0.1:4840"}
web: {listen: "127.0.0.1:8080"}
modbus: {listen: "127.0.0.1:5502"}
