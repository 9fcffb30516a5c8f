/** How the tables of two lakes differ. */
@NullMarked
package dev.medallion.engine.refresh.diff;

import org.jspecify.annotations.NullMarked;
