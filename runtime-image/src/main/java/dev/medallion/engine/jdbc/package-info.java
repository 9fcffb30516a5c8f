/** Reads from and writes to databases. */
@NullMarked
package dev.medallion.engine.jdbc;

import org.jspecify.annotations.NullMarked;
