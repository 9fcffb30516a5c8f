package dev.medallion.engine.transform;

import dev.medallion.api.graph.Snippet;
import dev.medallion.api.graph.Snippets;
import dev.medallion.api.graph.TableNode;
import dev.medallion.api.sql.Lexer;
import dev.medallion.api.sql.Token;
import dev.medallion.api.step.Explode;
import dev.medallion.api.step.StepKind;
import dev.medallion.api.table.TableSpec;
import dev.medallion.engine.base.types.ColumnNames;
import dev.medallion.engine.base.types.NullTypePlaceholder;
import dev.medallion.engine.base.types.Schemas;
import dev.medallion.engine.base.types.TypeWidening;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NullType;
import org.apache.spark.sql.types.StructType;

/** A column that has held only nulls is stored as text. A definition that uses it as a struct or an array gets one. */
public final class UntypedColumns {
    private final Map<String, DataType> uses = new HashMap<>();

    public UntypedColumns(TableNode table) {
        table.withViews().map(TableNode::spec).forEach(this::findUses);
    }

    private void findUses(TableSpec table) {
        Snippets.of(table).stream().filter(Snippet::isSql).forEach(snippet -> findUses(Lexer.tokens(snippet.text())));
        for (StepKind step : table.stepKinds()) {
            if (step instanceof Explode explode) {
                use(explode.column(), new ArrayType(DataTypes.NullType, true));
            }
        }
    }

    public Dataset<Row> asUsed(Dataset<Row> rows) {
        StructType shaped = TypeWidening.mapFields(rows.schema(), field -> {
            DataType used = uses.get(ColumnNames.key(field.name()));
            return used != null && NullTypePlaceholder.is(field)
                    ? DataTypes.createStructField(field.name(), used, true)
                    : field;
        });
        return Schemas.conformed(rows, shaped);
    }

    private void findUses(List<Token> tokens) {
        for (int i = 0; i < tokens.size(); i++) {
            if (!tokens.get(i).isName()) {
                continue;
            }
            int last = i;
            while (last + 2 < tokens.size()
                    && tokens.get(last + 1).is(".")
                    && tokens.get(last + 2).isName()) {
                last += 2;
            }
            int first = i;
            while (first >= 2 && tokens.get(first - 1).is(".")) {
                first -= 2;
            }
            boolean isArray = first >= 2
                    && tokens.get(first - 1).is("(")
                    && tokens.get(first - 2)
                            .text()
                            .matches("(?i)(pos)?explode(_outer)?|size|cardinality|array_(size|contains)");
            DataType type = isArray ? new ArrayType(DataTypes.NullType, true) : DataTypes.NullType;
            for (int field = last; field > i; field -= 2) {
                type = new StructType().add(tokens.get(field).text(), type);
            }
            if (!(type instanceof NullType)) {
                use(tokens.get(i).text(), type);
            }
        }
    }

    private void use(String column, DataType type) {
        uses.merge(ColumnNames.key(column), type, TypeWidening::widen);
    }
}
