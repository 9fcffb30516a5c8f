/** The lake's record of its runs. */
@NullMarked
package dev.medallion.engine.run.history;

import org.jspecify.annotations.NullMarked;
