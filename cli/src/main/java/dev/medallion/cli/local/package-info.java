/** The commands that work on a pipeline file with embedded Spark. */
@NullMarked
package dev.medallion.cli.local;

import org.jspecify.annotations.NullMarked;
