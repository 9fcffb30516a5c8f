/** Renders the pods of a run, and reads what became of them. */
@NullMarked
package dev.medallion.operator.pod;

import org.jspecify.annotations.NullMarked;
