/** PySpark on the engine's own session. */
@NullMarked
package dev.medallion.engine.spark.python;

import org.jspecify.annotations.NullMarked;
