package dev.medallion.engine.storage.lock;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.engine.storage.cloud.CloudSettings;
import dev.medallion.engine.storage.cloud.ConditionalPut;
import dev.medallion.servers.S3Server;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.HashSet;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.EtagSource;
import org.apache.hadoop.fs.FileSystem;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("s3")
@Tag("slow")
class S3LeaseTest {
    private static FileSystem bucket() throws IOException {
        var hadoop = new Configuration();
        CloudSettings.apply(hadoop, Map.of(), S3Server.shared().environment());
        return FileSystem.newInstance(URI.create("s3a://lake"), hadoop);
    }

    @Test
    void aWaiterOutlastsRenewals() throws IOException {
        try (FileSystem files = bucket()) {
            var file = new org.apache.hadoop.fs.Path("s3a://lake/renewed/lock");
            var waiter = new Lease(files, file, "waiter", Lease.TERM);
            LakeLock held = new Lease(files, file, "holder", Duration.ofMillis(30))
                    .tryAcquire()
                    .orElseThrow();
            var tags = new HashSet<String>();
            for (int i = 0; i < 5000 && tags.size() < 40; i++) {
                assertThat(waiter.tryAcquire()).isEmpty();
                tags.add(((EtagSource) files.getFileStatus(file)).getEtag());
            }
            assertThat(tags).as("renewals that the waiter met").hasSize(40);
            held.close();
            waiter.tryAcquire().orElseThrow().close();
        }
    }

    @Test
    void ofTwoWritersThatSawTheSameLeaseOneReplacesIt() throws IOException {
        try (FileSystem files = bucket()) {
            var file = new org.apache.hadoop.fs.Path("s3a://lake/contested/lock");
            ConditionalPut.ifAbsent(files, file, new byte[] {1});
            String etag = ((EtagSource) files.getFileStatus(file)).getEtag();
            assertThat(ConditionalPut.canReplace(files, file)).isTrue();
            assertThat(ConditionalPut.ifMatch(files, file, etag, new byte[] {2}))
                    .isTrue();
            assertThat(ConditionalPut.ifMatch(files, file, etag, new byte[] {3}))
                    .isFalse();
        }
    }
}
