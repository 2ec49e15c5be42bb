"""The OPC UA, Modbus and web servers, with their users and roles."""
