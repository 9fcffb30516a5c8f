/** What is known of Python code without running it. */
@NullMarked
package dev.medallion.api.python;

import org.jspecify.annotations.NullMarked;
