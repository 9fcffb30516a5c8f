package dev.medallion.engine.storage.cloud;

import com.google.common.base.Throwables;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.OutputStream;
import org.apache.hadoop.fs.FSDataOutputStreamBuilder;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Options;
import org.apache.hadoop.fs.Path;

/** Writes a small file unless another writer was first. On S3 only a conditional request settles which of two writers is first. */
public final class ConditionalPut {
    private ConditionalPut() {}

    /** @throws FileAlreadyExistsException if the file exists */
    public static void ifAbsent(FileSystem files, Path path, byte[] content) throws IOException {
        boolean conditional =
                files.hasPathCapability(path, Options.CreateFileOptionKeys.FS_OPTION_CREATE_CONDITIONAL_OVERWRITE);
        if (conditional && files.exists(path)) {
            throw new FileAlreadyExistsException(path.toString());
        }
        try (OutputStream out = conditional ? conditionally(files, path) : files.create(path, false)) {
            out.write(content);
        } catch (IOException e) {
            throw isChangedMeanwhile(e) ? new FileAlreadyExistsException(path.toString()) : e;
        }
    }

    /** Whether the store can make a write depend on the file's entity tag. */
    public static boolean canReplace(FileSystem files, Path path) throws IOException {
        return files.hasPathCapability(path, Options.CreateFileOptionKeys.FS_OPTION_CREATE_CONDITIONAL_OVERWRITE_ETAG);
    }

    /** Replaces a file that still has this entity tag. Returns false if another writer was first. */
    public static boolean ifMatch(FileSystem files, Path path, String etag, byte[] content) throws IOException {
        FSDataOutputStreamBuilder<?, ?> builder = files.createFile(path);
        builder.must(Options.CreateFileOptionKeys.FS_OPTION_CREATE_CONDITIONAL_OVERWRITE_ETAG, etag);
        try (OutputStream out = builder.build()) {
            out.write(content);
        } catch (IOException e) {
            if (e instanceof FileNotFoundException || isChangedMeanwhile(e)) {
                return false;
            }
            throw e;
        }
        return true;
    }

    /** By name and by text, since the connectors are not there at compile time. */
    public static boolean isChangedMeanwhile(IOException failure) {
        return failure.getClass().getSimpleName().equals("RemoteFileChangedException")
                || Throwables.getCausalChain(failure).toString().matches("(?is).*(ConditionNotMet|412 Precondition).*");
    }

    private static OutputStream conditionally(FileSystem files, Path path) throws IOException {
        FSDataOutputStreamBuilder<?, ?> builder = files.createFile(path);
        builder.must(Options.CreateFileOptionKeys.FS_OPTION_CREATE_CONDITIONAL_OVERWRITE, true);
        return builder.build();
    }
}
