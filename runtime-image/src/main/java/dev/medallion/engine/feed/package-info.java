/** What the engine asks of a source that is a server: a database or a broker. */
@NullMarked
package dev.medallion.engine.feed;

import org.jspecify.annotations.NullMarked;
