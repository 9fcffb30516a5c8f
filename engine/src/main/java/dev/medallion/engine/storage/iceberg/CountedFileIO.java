package dev.medallion.engine.storage.iceberg;

import java.io.IOException;
import org.apache.iceberg.hadoop.HadoopFileIO;
import org.apache.iceberg.io.FileIO;
import org.apache.iceberg.io.InputFile;
import org.apache.iceberg.io.SeekableInputStream;
import org.apache.parquet.hadoop.ParquetInputFormat;
import org.apache.spark.TaskContext;

/**
 * Has tasks read on their own thread, where Spark counts the bytes. Iceberg ignores Parquet's setting for that, and uses
 * vectored reads whenever it finds a Hadoop file or stream, so these are hidden from it.
 */
final class CountedFileIO extends HadoopFileIO {
    private static final long serialVersionUID = 1;

    private CountedFileIO(HadoopFileIO io) {
        super(io.conf());
        initialize(io.properties());
    }

    /** Iceberg's own clients count what they read. */
    static FileIO of(FileIO io) {
        return io instanceof HadoopFileIO hadoop
                        && io.getClass() == HadoopFileIO.class
                        && !hadoop.conf().getBoolean(ParquetInputFormat.HADOOP_VECTORED_IO_ENABLED, true)
                ? new CountedFileIO(hadoop)
                : io;
    }

    @Override
    public InputFile newInputFile(String path) {
        return counted(super.newInputFile(path));
    }

    @Override
    public InputFile newInputFile(String path, long length) {
        return counted(super.newInputFile(path, length));
    }

    // The driver needs Hadoop's files for the places of their blocks.
    private static InputFile counted(InputFile file) {
        return TaskContext.get() == null ? file : new PlainFile(file);
    }

    private record PlainFile(InputFile file) implements InputFile {
        @Override
        public long getLength() {
            return file.getLength();
        }

        @Override
        public SeekableInputStream newStream() {
            return new PlainStream(file.newStream());
        }

        @Override
        public String location() {
            return file.location();
        }

        @Override
        public boolean exists() {
            return file.exists();
        }

        // Parquet's errors name the file by this.
        @Override
        public String toString() {
            return location();
        }
    }

    private static final class PlainStream extends SeekableInputStream {
        private final SeekableInputStream stream;

        PlainStream(SeekableInputStream stream) {
            this.stream = stream;
        }

        @Override
        public long getPos() throws IOException {
            return stream.getPos();
        }

        @Override
        public void seek(long position) throws IOException {
            stream.seek(position);
        }

        @Override
        public int read() throws IOException {
            return stream.read();
        }

        @Override
        public int read(byte[] bytes, int offset, int length) throws IOException {
            return stream.read(bytes, offset, length);
        }

        @Override
        public void close() throws IOException {
            stream.close();
        }
    }
}
