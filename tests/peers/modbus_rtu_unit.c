/* One unit of a Modbus RTU bus, built on libmodbus, at the far end of a pseudo-terminal.
 *
 * Usage: modbus_rtu_unit PORT UNIT
 *
 * The unit has 256 addresses in each table. Its coils are wired back to its discrete inputs, and its holding
 * registers to its input registers. Input register 255 holds its number. It prints "ready" once its port is
 * open, and ends when its input closes.
 */
#include <modbus.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { ADDRESSES = 256 };

int main(int argc, char **argv)
{
    if (argc != 3)
        return 2;
    int unit = atoi(argv[2]);
    modbus_t *context = modbus_new_rtu(argv[1], 19200, 'N', 8, 2); /* A pseudo-terminal has no parity. */
    modbus_mapping_t *tables = modbus_mapping_new(ADDRESSES, ADDRESSES, ADDRESSES, ADDRESSES);

    if (!context || modbus_set_slave(context, unit) < 0 || modbus_connect(context) < 0) {
        perror("modbus_rtu_unit");
        return 1;
    }
    /* libmodbus sleeps for this long before it refuses a function. */
    modbus_set_response_timeout(context, 0, 1000);
    struct pollfd ends[] = {{STDIN_FILENO, POLLIN, 0}, {modbus_get_socket(context), POLLIN, 0}};
    puts("ready");
    fflush(stdout);
    while (poll(ends, 2, -1) > 0 && !ends[0].revents && ends[1].revents == POLLIN) {
        uint8_t request[MODBUS_RTU_MAX_ADU_LENGTH];
        int length = modbus_receive(context, request);

        tables->tab_input_registers[ADDRESSES - 1] = unit;
        if (length > 0)
            modbus_reply(context, request, length, tables);
        else
            modbus_flush(context);
        memcpy(tables->tab_input_bits, tables->tab_bits, ADDRESSES);
        memcpy(tables->tab_input_registers, tables->tab_registers, ADDRESSES * sizeof(uint16_t));
    }
    return 0;
}
