package dev.medallion.engine.connector.metastore;

import com.google.common.collect.Lists;
import dev.medallion.api.run.Reason;
import dev.medallion.engine.base.error.Failures;
import dev.medallion.engine.base.error.TableFailure;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.hive.metastore.api.Database;
import org.apache.hadoop.hive.metastore.api.FieldSchema;
import org.apache.hadoop.hive.metastore.api.GetTablesRequest;
import org.apache.hadoop.hive.metastore.api.InvalidOperationException;
import org.apache.hadoop.hive.metastore.api.SerDeInfo;
import org.apache.hadoop.hive.metastore.api.StorageDescriptor;
import org.apache.hadoop.hive.metastore.api.Table;
import org.apache.hadoop.hive.metastore.api.ThriftHiveMetastore;
import org.apache.thrift.TConfiguration;
import org.apache.thrift.TException;
import org.apache.thrift.protocol.TBinaryProtocol;
import org.apache.thrift.transport.TSocket;
import org.apache.thrift.transport.TTransportException;

/** A Hive metastore, through the Thrift calls that versions 2.3 to 4 share. */
final class HiveMetastore implements Metastore {
    private static final int TIMEOUT_MILLIS = 60_000;
    private static final int TABLES_PER_CALL = 100;

    private final URI uri;
    private final TSocket socket;
    private final ThriftHiveMetastore.Client client;

    HiveMetastore(String address) {
        if (!address.matches("thrift://[\\w.-]+:\\d{1,5}/?")) {
            throw TableFailure.definition("lake.register.uri is no metastore's address; write thrift://host:9083");
        }
        uri = URI.create(address);
        try {
            socket =
                    new TSocket(new TConfiguration(), uri.getHost(), uri.getPort(), TIMEOUT_MILLIS, TIMEOUT_MILLIS / 4);
            socket.open();
        } catch (TTransportException e) {
            throw explained(e);
        }
        client = new ThriftHiveMetastore.Client(new TBinaryProtocol(socket));
    }

    @Override
    public List<Registration> tables(String database) throws TException {
        var found = new ArrayList<Registration>();
        for (List<String> names : Lists.partition(
                client.get_all_databases().contains(database) ? client.get_all_tables(database) : List.<String>of(),
                TABLES_PER_CALL)) {
            var request = new GetTablesRequest(database);
            request.setTblNames(names);
            client.get_table_objects_by_name_req(request)
                    .getTables()
                    .forEach(table -> found.add(new Registration(
                            table.getTableName(),
                            String.valueOf(table.getSd().getLocation()),
                            table.getSd().getCols().stream()
                                    .map(column -> new Registration.Field(
                                            column.getName(), column.getType(), column.getComment()))
                                    .toList(),
                            table.getParameters())));
        }
        return found;
    }

    @Override
    public void create(String database, Registration table) throws TException {
        if (!client.get_all_databases().contains(database)) {
            client.create_database(new Database(database, null, null, Map.of()));
        }
        client.create_table(asHive(database, table));
    }

    // Hive refuses a column that changed its type or its place, but not a change by way of no columns.
    @Override
    public void update(String database, Registration table) throws TException {
        try {
            client.alter_table(database, table.name(), asHive(database, table));
        } catch (InvalidOperationException e) {
            client.alter_table(
                    database,
                    table.name(),
                    asHive(database, new Registration(table.name(), table.location(), List.of(), table.parameters())));
            client.alter_table(database, table.name(), asHive(database, table));
        }
    }

    @Override
    public void drop(String database, String name) throws TException {
        client.drop_table(database, name, false);
    }

    private static Table asHive(String database, Registration entry) {
        var storage = new StorageDescriptor();
        storage.setCols(entry.columns().stream()
                .map(column -> new FieldSchema(column.name(), column.type(), column.comment()))
                .toList());
        storage.setLocation(entry.location());
        // Hive's own reader must fail, since the folder also holds the files of earlier versions.
        storage.setInputFormat("org.apache.hadoop.mapred.SequenceFileInputFormat");
        storage.setOutputFormat("org.apache.hadoop.hive.ql.io.HiveSequenceFileOutputFormat");
        storage.setSerdeInfo(new SerDeInfo(
                entry.name(), "org.apache.hadoop.hive.serde2.lazy.LazySimpleSerDe", Map.of("path", entry.location())));
        var table = new Table();
        table.setDbName(database);
        table.setTableName(entry.name());
        table.setOwner("medallion");
        table.setTableType("EXTERNAL_TABLE");
        table.setSd(storage);
        table.setPartitionKeys(List.of());
        table.setParameters(entry.parameters());
        return table;
    }

    @Override
    public TableFailure explained(Exception thrown) {
        return thrown instanceof TTransportException
                ? new TableFailure(
                        Reason.UNREACHABLE,
                        "the metastore at " + uri + " does not answer; check that it runs, and lake.register.uri",
                        thrown)
                : new TableFailure(
                        Reason.ERROR,
                        "the metastore at " + uri + " refuses ("
                                + Failures.explain(thrown).message() + "); see its log",
                        thrown);
    }

    @Override
    public void close() {
        socket.close();
    }
}
