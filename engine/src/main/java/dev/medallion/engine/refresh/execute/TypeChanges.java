package dev.medallion.engine.refresh.execute;

import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.base.types.ColumnNames;
import dev.medallion.engine.base.types.ExactWidening;
import dev.medallion.engine.base.types.NullTypePlaceholder;
import dev.medallion.engine.base.types.TypeWidening;
import dev.medallion.engine.refresh.context.TableContext;
import dev.medallion.engine.refresh.decide.RefreshPlan;
import dev.medallion.engine.refresh.decide.TableChanges;
import dev.medallion.engine.storage.StoredSchemas;
import dev.medallion.engine.storage.state.AuxiliaryTable;
import dev.medallion.engine.transform.write.WriteModes;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NullType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** What becomes of a column that arrives in another type than the table has for it. */
record TypeChanges(TableContext table, RefreshPlan plan, TableChanges changes) {
    /** Returns the rows in types that lose no digit beside the stored ones, or fails the table. */
    Dataset<Row> fit(Dataset<Row> rows) {
        if (changes.stored().previous().isEmpty()
                || (plan.rebuilds()
                        && (changes.specChanged()
                                || table.spec().write().sequenceBy().isEmpty()))) {
            return rows;
        }
        // The events have the omitted columns too.
        Dataset<Row> stored = table.auxiliaryTables()
                .get(AuxiliaryTable.EVENTS)
                .filter(any -> !table.spec().write().omit().isEmpty() && !plan.rebuilds())
                .orElse(table.stored())
                .rows();
        Dataset<Row> fitted = plan.rebuilds() ? rows : ExactWidening.fit(rows, stored);
        StructType before = NullTypePlaceholder.restored(stored.schema());
        List<String> sequence = WriteModes.sequenceBy(fitted, table.spec().write());
        for (StructField field : NullTypePlaceholder.restored(fitted.schema()).fields()) {
            DataType old = ColumnNames.find(before, field.name())
                    .map(StructField::dataType)
                    .orElse(DataTypes.NullType);
            if (!(old instanceof NullType
                    || field.dataType() instanceof NullType
                    || DataType.equalsIgnoreNullability(old, field.dataType()))) {
                check(field.name(), old, field.dataType(), sequence.contains(field.name()));
            }
        }
        return fitted;
    }

    private void check(String column, DataType old, DataType arriving, boolean isSequence) {
        DataType both = plan.rebuilds() ? arriving : TypeWidening.widen(old, arriving);
        if (isSequence && old instanceof NumericType && both instanceof StringType) {
            throw TableFailure.input("write.sequenceBy: " + column + " was " + old.simpleString()
                    + " and would become text, in which '10' comes before '9'; give it a number's type in columns");
        }
        if (plan.rebuilds()) {
            return;
        }
        if (changes.specChanged() && both instanceof StringType && !(arriving instanceof StringType)) {
            throw TableFailure.refreshRequired("the column " + column + " is " + old.simpleString()
                    + " in the rows already stored, so it cannot become " + arriving.simpleString()
                    + "; keep its type here and convert it in a table that reads this one");
        }
        boolean staysAsItWas = DataType.equalsIgnoreNullability(both, old);
        if (staysAsItWas && changes.specChanged()) {
            table.warn("the column " + column + " stays " + old.simpleString()
                    + " for the rows already stored, until a full refresh");
        } else if (!staysAsItWas
                && !StoredSchemas.onlyAdds(old, both)
                && table.spec().source() != null
                && !plan.keepsIngestedRows()
                && !table.spec().steps().isEmpty()) {
            table.warn(
                    "the column " + column + " widens from " + old.simpleString() + " to " + both.simpleString()
                            + ", but earlier rows keep what the steps made of the old type; a full refresh redoes them, and so would a table that reads this one");
        }
    }
}
