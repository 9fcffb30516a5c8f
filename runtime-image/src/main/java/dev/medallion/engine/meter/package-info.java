/** Measures what Spark does for each table, and gives advice from it. */
@NullMarked
package dev.medallion.engine.meter;

import org.jspecify.annotations.NullMarked;
