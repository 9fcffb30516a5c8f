/** CSV as spreadsheets, databases and people write it. */
@NullMarked
package dev.medallion.engine.source.csv;

import org.jspecify.annotations.NullMarked;
