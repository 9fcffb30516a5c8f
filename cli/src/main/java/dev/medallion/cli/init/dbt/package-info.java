/** A project made from dbt's compiled manifest. */
@NullMarked
package dev.medallion.cli.init.dbt;

import org.jspecify.annotations.NullMarked;
