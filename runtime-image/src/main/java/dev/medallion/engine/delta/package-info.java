/** Tables in the Delta format. Only this package knows Delta's classes. */
@NullMarked
package dev.medallion.engine.delta;

import org.jspecify.annotations.NullMarked;
