/** Real servers for the tests. Each is a process of its own, and ends with the test that started it. */
@NullMarked
package dev.medallion.servers;

import org.jspecify.annotations.NullMarked;
