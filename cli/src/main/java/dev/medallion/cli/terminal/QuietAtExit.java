package dev.medallion.cli.terminal;

import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;

/** Passes nothing on once the process is ending. After Ctrl-C Spark stops itself, and what fails then is no news. */
public final class QuietAtExit extends FilterOutputStream {
    private volatile boolean ending;

    private QuietAtExit(OutputStream target) {
        super(target);
    }

    public static OutputStream of(OutputStream target) {
        var quiet = new QuietAtExit(target);
        Runtime.getRuntime().addShutdownHook(new Thread(() -> quiet.ending = true));
        return quiet;
    }

    @Override
    public void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        if (!ending) {
            out.write(bytes, offset, length);
        }
    }
}
