/** The entry point of the runtime image: a driver that runs the engine and reports on it, or an executor. */
@NullMarked
package dev.medallion.driver;

import org.jspecify.annotations.NullMarked;
