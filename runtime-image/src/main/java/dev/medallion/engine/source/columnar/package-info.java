/** Parquet, ORC and Avro, through Spark's own readers. */
@NullMarked
package dev.medallion.engine.source.columnar;

import org.jspecify.annotations.NullMarked;
