<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
  xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.medallion</groupId>
    <artifactId>medallion</artifactId>
    <version>${revision}</version>
  </parent>

  <artifactId>medallion-operator</artifactId>
  <description>Turns pipelines into runs, and runs into driver pods</description>

  <properties>
    <quarkus.version>3.33.2</quarkus.version>
  </properties>

  <dependencyManagement>
    <dependencies>
      <!-- Only here: elsewhere it would move Spark's Netty and Jackson. -->
      <dependency>
        <groupId>io.quarkus</groupId>
        <artifactId>quarkus-bom</artifactId>
        <version>${quarkus.version}</version>
        <type>pom</type>
        <scope>import</scope>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <dependencies>
    <dependency>
      <groupId>dev.medallion</groupId>
      <artifactId>medallion-crds</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.javaoperatorsdk</groupId>
      <artifactId>operator-framework-core</artifactId>
      <version>5.3.2</version>
    </dependency>
    <dependency>
      <groupId>io.quarkus</groupId>
      <artifactId>quarkus-kubernetes-client</artifactId>
    </dependency>
    <dependency>
      <groupId>io.quarkus</groupId>
      <artifactId>quarkus-smallrye-health</artifactId>
    </dependency>
    <dependency>
      <groupId>io.quarkus</groupId>
      <artifactId>quarkus-micrometer-registry-prometheus</artifactId>
    </dependency>
    <dependency>
      <groupId>io.quarkus</groupId>
      <artifactId>quarkus-logging-json</artifactId>
    </dependency>
  </dependencies>

  <profiles>
    <!-- ./build-images turns this on. -->
    <profile>
      <id>image</id>
      <activation>
        <property>
          <name>image.goal</name>
        </property>
      </activation>
      <build>
        <plugins>
          <plugin>
            <groupId>io.quarkus</groupId>
            <artifactId>quarkus-maven-plugin</artifactId>
            <version>${quarkus.version}</version>
            <executions>
              <execution>
                <goals>
                  <goal>build</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <groupId>com.google.cloud.tools</groupId>
            <artifactId>jib-maven-plugin</artifactId>
            <dependencies>
              <dependency>
                <groupId>com.google.cloud.tools</groupId>
                <artifactId>jib-layer-filter-extension-maven</artifactId>
                <version>0.3.0</version>
              </dependency>
            </dependencies>
            <configuration>
              <container>
                <mainClass>io.quarkus.bootstrap.runner.QuarkusEntryPoint</mainClass>
                <entrypoint>
                  <!-- The operator mostly waits, so a quick start is worth more than peak speed. -->
                  <arg>java</arg>
                  <arg>-XX:TieredStopAtLevel=1</arg>
                  <arg>-XX:+UseSerialGC</arg>
                  <arg>-XX:MaxRAMPercentage=60</arg>
                  <!-- The heap follows what the caches hold, and not the container's limit. -->
                  <arg>-Xmn32m</arg>
                  <arg>-XX:MinHeapFreeRatio=25</arg>
                  <arg>-XX:+ExitOnOutOfMemoryError</arg>
                  <arg>-jar</arg>
                  <arg>/opt/medallion/quarkus-run.jar</arg>
                </entrypoint>
              </container>
              <extraDirectories>
                <paths>
                  <path>
                    <from>${project.build.directory}/quarkus-app</from>
                    <into>/opt/medallion</into>
                  </path>
                </paths>
              </extraDirectories>
              <!-- Quarkus has laid out the application, so Jib's own copy is left out. -->
              <pluginExtensions>
                <pluginExtension>
                  <implementation>com.google.cloud.tools.jib.maven.extension.layerfilter.JibLayerFilterExtension</implementation>
                  <configuration implementation="com.google.cloud.tools.jib.maven.extension.layerfilter.Configuration">
                    <filters>
                      <filter>
                        <glob>/app/**</glob>
                      </filter>
                    </filters>
                  </configuration>
                </pluginExtension>
              </pluginExtensions>
            </configuration>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
