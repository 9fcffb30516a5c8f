/** Changes of a lake other than building tables: forget, erase, restore, drop and rename. */
@NullMarked
package dev.medallion.engine.run.action;

import org.jspecify.annotations.NullMarked;
