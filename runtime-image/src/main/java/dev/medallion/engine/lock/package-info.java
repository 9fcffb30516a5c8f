/** Keeps a lake to one writer at a time. */
@NullMarked
package dev.medallion.engine.lock;

import org.jspecify.annotations.NullMarked;
