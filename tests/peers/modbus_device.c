/* A remote I/O rack built on libmodbus, so that wayside's client meets a server that shares no code with it.
 *
 * Usage: modbus_device PORT...
 *
 * Each port is a rack with 256 addresses in each table. Its coils are wired back to its discrete inputs, and its
 * holding registers to its input registers. It prints "ready" once it listens, and ends when its input closes.
 */
#include <modbus.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum { ADDRESSES = 256, MOST_SOCKETS = 256 };

static struct pollfd sockets[MOST_SOCKETS];
static modbus_mapping_t *racks[MOST_SOCKETS];
static int count;

static void watch(int descriptor, modbus_mapping_t *rack)
{
    if (descriptor < 0 || count == MOST_SOCKETS) {
        perror("modbus_device");
        exit(1);
    }
    sockets[count] = (struct pollfd){.fd = descriptor, .events = POLLIN};
    racks[count++] = rack;
}

static void serve(modbus_t *context, int n)
{
    uint8_t request[MODBUS_TCP_MAX_ADU_LENGTH];
    modbus_mapping_t *rack = racks[n];

    modbus_set_socket(context, sockets[n].fd);
    int length = modbus_receive(context, request);
    if (length < 0) {
        close(sockets[n].fd);
        sockets[n] = sockets[--count];
        racks[n] = racks[count];
    } else if (length > 0) {
        modbus_reply(context, request, length, rack);
        memcpy(rack->tab_input_bits, rack->tab_bits, ADDRESSES);
        memcpy(rack->tab_input_registers, rack->tab_registers, ADDRESSES * sizeof(uint16_t));
    }
}

int main(int argc, char **argv)
{
    modbus_t *context = NULL;

    watch(STDIN_FILENO, NULL);
    for (int n = 1; n < argc; n++) {
        context = modbus_new_tcp("127.0.0.1", atoi(argv[n]));
        watch(modbus_tcp_listen(context, 8), modbus_mapping_new(ADDRESSES, ADDRESSES, ADDRESSES, ADDRESSES));
    }
    puts("ready");
    fflush(stdout);
    while (poll(sockets, count, -1) > 0 && !sockets[0].revents) {
        for (int n = count - 1; n > 0; n--) {
            if (sockets[n].revents && n < argc)
                watch(accept(sockets[n].fd, NULL, NULL), racks[n]);
            else if (sockets[n].revents)
                serve(context, n);
        }
    }
    return 0;
}
