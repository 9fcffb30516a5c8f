/** Runs a pipeline on Spark. */
@NullMarked
package dev.medallion.engine;

import org.jspecify.annotations.NullMarked;
