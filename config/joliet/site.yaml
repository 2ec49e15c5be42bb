format: 1
name: Joliet bridge interlocking
scan: 10ms
logic: [locking.st, levers.st, main.st, lamps.st]
io_map: ../../io_maps/joliet.yaml
opcua: {listen: "127.0.0.1:4840"}
web: {listen: "127.0.0.1:8080"}
modbus: {listen: "127.0.0.1:5502"}
