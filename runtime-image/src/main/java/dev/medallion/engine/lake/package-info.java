/** Tables in storage, whatever their format. */
@NullMarked
package dev.medallion.engine.lake;

import org.jspecify.annotations.NullMarked;
