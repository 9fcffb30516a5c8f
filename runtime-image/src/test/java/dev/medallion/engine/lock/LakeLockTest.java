package dev.medallion.engine.lock;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.function.Consumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LakeLockTest {
    @TempDir
    java.nio.file.Path folder;

    private LakeLock acquire(Duration patience, Consumer<String> notices) {
        return LakeLock.acquire(
                new Path(folder.resolve("_medallion/lock").toUri()), "run", new Configuration(), patience, notices);
    }

    @Test
    void aSecondWriterWaitsOrIsRefused() {
        LakeLock first = acquire(Duration.ZERO, notice -> {});
        assertThatThrownBy(() -> acquire(Duration.ZERO, notice -> {}))
                .hasMessageContaining("still writing to the lake");

        var notices = new ArrayList<String>();
        acquire(Duration.ofMinutes(1), notice -> {
                    notices.add(notice);
                    first.close();
                })
                .close();
        assertThat(notices).singleElement().asString().contains("waiting");
    }

    @Test
    void aLeaseIsKeptWhileRenewedAndTakenOverWhenNot() throws Exception {
        FileSystem files = FileSystem.getLocal(new Configuration()).getRaw();
        var file = new Path(folder.resolve("lease").toUri());
        Files.writeString(folder.resolve("lease"), "left by a crash");
        var heir = new Lease(files, file, "heir", Duration.ofMillis(300));
        assertThat(heir.tryAcquire()).isEmpty();
        Thread.sleep(350);

        LakeLock taken = heir.tryAcquire().orElseThrow();
        String written = Files.readString(folder.resolve("lease"));
        for (int i = 0; i < 500 && Files.readString(folder.resolve("lease")).equals(written); i++) {
            Thread.sleep(20);
        }
        assertThat(Files.readString(folder.resolve("lease"))).isNotEqualTo(written);
        var next = new Lease(files, file, "next", Duration.ofMinutes(1));
        assertThat(next.tryAcquire()).isEmpty();

        LakeLock retry = new Lease(files, file, "heir", Duration.ofMinutes(1))
                .tryAcquire()
                .orElseThrow();
        taken.close();
        assertThat(next.tryAcquire())
                .as("the earlier attempt cannot give the lease away")
                .isEmpty();
        retry.close();
        next.tryAcquire().orElseThrow().close();
        assertThat(folder).isEmptyDirectory();
    }
}
