format: 1
name: Mill Road
scan: 20ms
logic: [main.st]
io_map: io_map.yaml
opcua: {listen: "127.0.0.1:23866"}
web: {listen: "127.0.0.1:20597"}
modbus: {listen: "127.0.0.1:23993"}
