package dev.medallion.engine.storage.iceberg;

import com.google.common.base.Suppliers;
import java.util.function.Supplier;
import org.apache.iceberg.BaseTable;
import org.apache.iceberg.TableMetadata;
import org.apache.iceberg.TableOperations;
import org.apache.iceberg.io.FileIO;
import org.apache.iceberg.io.LocationProvider;

/**
 * A table's metadata in memory, where Iceberg's updates can be applied without publishing them. Against the catalog
 * they would be retried on top of another writer's commit, which would double rows.
 */
final class InMemoryTableOperations implements TableOperations {
    private final TableOperations published;
    private final Supplier<FileIO> io;
    private TableMetadata metadata;

    InMemoryTableOperations(TableOperations published, TableMetadata metadata) {
        this.published = published;
        this.io = Suppliers.memoize(() -> CountedFileIO.of(published.io()));
        this.metadata = metadata;
    }

    BaseTable table() {
        return new BaseTable(this, metadata.location(), report -> {});
    }

    @Override
    public TableMetadata current() {
        return metadata;
    }

    @Override
    public TableMetadata refresh() {
        return metadata;
    }

    @Override
    public void commit(TableMetadata base, TableMetadata next) {
        metadata = next;
    }

    @Override
    public FileIO io() {
        return io.get();
    }

    @Override
    public String metadataFileLocation(String name) {
        return published.temp(metadata).metadataFileLocation(name);
    }

    @Override
    public LocationProvider locationProvider() {
        return published.temp(metadata).locationProvider();
    }
}
