package dev.medallion.cli;

import static java.util.Objects.requireNonNullElse;

import picocli.CommandLine.IVersionProvider;

/** The build puts the version in the jar's manifest. */
final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
        return new String[] {
            "medallion " + requireNonNullElse(Version.class.getPackage().getImplementationVersion(), "(not packaged)")
        };
    }
}
