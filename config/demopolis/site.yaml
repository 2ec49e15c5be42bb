format: 1
name: Demopolis lift bridge
scan: 10ms
logic: [approach.st, main.st]
io_map: ../../io_maps/demopolis.yaml
opcua: {listen: "127.0.0.1:4840"}
web: {listen: "127.0.0.1:8080"}
modbus: {listen: "127.0.0.1:5502"}
