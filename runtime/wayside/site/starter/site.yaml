# A sump pump worked by two float switches. Try, from this folder:
#   wayside check .    compile it, and list its I/O
#   wayside sim .      run scenarios/ in virtual time
#   wayside demo .     run it against a simulated device
#   wayside run .      run it against the real one
format: 1
name: Pump
scan: 10ms
logic: [main.st]      # paths are relative to this file
io_map: io_map.yaml
plant: [plant.st]     # a model of the sump, which `run` leaves out

# Only the servers that you list here run. To listen on another address than 127.0.0.1,
# a server needs encryption or `insecure: true`.
opcua: {listen: "127.0.0.1:4840"}
web: {listen: "127.0.0.1:8080"}
modbus: {listen: "127.0.0.1:5502"}    # shows the map's `serve` section
