/** What a table has consumed, and how that commits with its rows. */
@NullMarked
package dev.medallion.engine.progress;

import org.jspecify.annotations.NullMarked;
