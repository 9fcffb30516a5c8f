/** A table as its user declares it. */
@NullMarked
package dev.medallion.api.table;

import org.jspecify.annotations.NullMarked;
