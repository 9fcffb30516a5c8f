package dev.medallion.engine.connector.metastore;

import dev.medallion.engine.base.error.TableFailure;
import java.util.List;

/** A catalog of names. No call here touches a table's files. */
interface Metastore extends AutoCloseable {
    /** None if there is no such database. */
    List<Registration> tables(String database) throws Exception;

    /** Creates the database too, if it is missing. It fails if the name is taken. */
    void create(String database, Registration table) throws Exception;

    void update(String database, Registration table) throws Exception;

    void drop(String database, String name) throws Exception;

    /** The failure with its reason and its fix. */
    TableFailure explained(Exception thrown);

    @Override
    void close();
}
