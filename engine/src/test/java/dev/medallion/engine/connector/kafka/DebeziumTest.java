package dev.medallion.engine.connector.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.engine.TestLake;
import dev.medallion.servers.Debezium;
import dev.medallion.servers.KafkaBroker;
import dev.medallion.servers.PostgresServer;
import dev.medallion.servers.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("heavy")
@Tag("postgres")
class DebeziumTest {
    @TempDir
    Path folder;

    @Test
    void theDocumentedPipelineFollowsADatabase() throws IOException {
        KafkaBroker broker = KafkaBroker.shared();
        Topic topic = broker.topic("crm.public.customers", 2);
        PostgresServer.Database database = PostgresServer.shared().database("crm");
        database.sql(
                "CREATE TABLE customers (id int PRIMARY KEY, city text, credit numeric(10,2)); INSERT INTO customers VALUES (1, 'Oslo', 1.5), (2, 'Rome', 2), (3, 'Bern', null)");
        String page = Files.readString(Path.of("../docs/debezium.md"));
        TestLake lake =
                new TestLake(folder).pipeline(page.split("```(yaml)?")[1].replace("broker:9092", broker.address()));
        try (var debezium = new Debezium(broker, database.port(), "crm")) {
            debezium.await(() -> topic.messages().size() == 3);
            lake.run();
            database.sql("UPDATE customers SET city = 'Kyiv' WHERE id = 1");
            database.sql("DELETE FROM customers WHERE id = 2; UPDATE customers SET id = 4 WHERE id = 3");
            debezium.await(() -> topic.messages().size() == 9);
            assertThat(lake.run().report().tables()).allMatch(table -> table.rowsQuarantined() == 0);
        }

        assertThat(lake.rows("SELECT id, city, nvl(string(credit), '') FROM silver.customers"))
                .containsExactly("1|Kyiv|1.50", "4|Bern|")
                .isEqualTo(database.sql("TABLE customers ORDER BY id"));
        assertThat(lake.rows("SELECT id, city, _is_current FROM silver.customer_history"))
                .containsExactly("1|Kyiv|true", "1|Oslo|false", "2|Rome|false", "3|Bern|false", "4|Bern|true");
    }
}
