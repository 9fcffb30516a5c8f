package dev.medallion.cli.unit;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One test of a table.
 *
 * @param given by table: rows that stand for it, or for the source of the table under test
 * @param schemas by given table: its columns as DDL, where neither the pipeline nor the rows tell their types
 * @param expect all the table's rows, in the columns that they name
 * @param violations by rule: how many rows break it
 */
record UnitTest(
        String name,
        String table,
        Map<String, String> parameters,
        @Nullable String runTime,
        Map<String, List<ObjectNode>> given,
        Map<String, String> schemas,
        @Nullable List<ObjectNode> expect,
        @Nullable Map<String, Long> violations) {}
