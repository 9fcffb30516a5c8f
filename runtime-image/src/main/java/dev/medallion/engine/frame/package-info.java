/** Column names and query plans, handled so that a user's text stays text. */
@NullMarked
package dev.medallion.engine.frame;

import org.jspecify.annotations.NullMarked;
