/** The write modes: what a batch of rows changes in a table. */
@NullMarked
package dev.medallion.engine.write;

import org.jspecify.annotations.NullMarked;
