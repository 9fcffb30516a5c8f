package dev.medallion.servers;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import java.util.stream.Stream;

/**
 * Where a server runs.
 *
 * @param address the one address on which it listens
 * @param prefix goes before its command, to enter a network namespace
 */
public record Host(String address, List<String> prefix) {
    public static final Host LOOPBACK = new Host("127.0.0.1", List.of());

    /** A loopback port on which nothing listens now. */
    public static int freePort() {
        try (var socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public List<String> command(List<String> words) {
        return Stream.concat(prefix.stream(), words.stream()).toList();
    }
}
