package dev.medallion.engine.storage.delta;

import dev.medallion.engine.storage.cloud.ConditionalPut;
import io.delta.storage.S3SingleDriverLogStore;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Iterator;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.fs.Path;

/** Commits on S3 by a conditional request. With Delta's own store, two drivers could each write the same version. */
public final class ConditionalLogStore extends S3SingleDriverLogStore {
    public ConditionalLogStore(Configuration hadoop) {
        super(hadoop);
    }

    @Override
    public void write(Path path, Iterator<String> actions, Boolean overwrite, Configuration hadoop) throws IOException {
        if (overwrite) {
            super.write(path, actions, overwrite, hadoop);
            return;
        }
        // Gathered first, since closing a stream after a failure would publish half a commit.
        var content = new ByteArrayOutputStream();
        actions.forEachRemaining(action -> content.writeBytes((action + "\n").getBytes(StandardCharsets.UTF_8)));
        try {
            ConditionalPut.ifAbsent(path.getFileSystem(hadoop), path, content.toByteArray());
        } catch (FileAlreadyExistsException e) {
            throw new java.nio.file.FileAlreadyExistsException(path.toString());
        }
    }
}
