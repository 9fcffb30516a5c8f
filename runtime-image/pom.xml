<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
  xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.medallion</groupId>
    <artifactId>medallion</artifactId>
    <version>${revision}</version>
  </parent>

  <artifactId>medallion-runtime</artifactId>
  <description>The driver's entry point, and the image that drivers and executors run</description>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>com.fasterxml.jackson</groupId>
        <artifactId>jackson-bom</artifactId>
        <version>${jackson.version}</version>
        <scope>import</scope>
        <type>pom</type>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <dependencies>
    <!-- Spark comes first, so that its versions of shared libraries win. -->
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-sql_2.13</artifactId>
      <version>${spark.version}</version>
    </dependency>
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-kubernetes_2.13</artifactId>
      <version>${spark.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.medallion</groupId>
      <artifactId>medallion-engine</artifactId>
      <version>${project.version}</version>
    </dependency>
    <!-- Custom steps may be compiled against this module. -->
    <dependency>
      <groupId>dev.medallion</groupId>
      <artifactId>medallion-extension-api</artifactId>
      <version>${project.version}</version>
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
            <groupId>com.google.cloud.tools</groupId>
            <artifactId>jib-maven-plugin</artifactId>
            <configuration>
              <container>
                <mainClass>dev.medallion.driver.Main</mainClass>
                <entrypoint>
                  <arg>bash</arg>
                  <arg>/opt/medallion/entrypoint</arg>
                </entrypoint>
              </container>
              <extraDirectories>
                <paths>
                  <path>
                    <from>src/main/image</from>
                    <into>/opt/medallion</into>
                  </path>
                  <path>
                    <from>${project.basedir}/../engine/src/main/jvm</from>
                    <into>/opt/medallion</into>
                  </path>
                  <path>
                    <from>${project.build.directory}/class-archive</from>
                    <into>/opt/medallion</into>
                  </path>
                </paths>
              </extraDirectories>
            </configuration>
          </plugin>
        </plugins>
      </build>
    </profile>
    <!-- The runtime image with what python-layer has laid out. -->
    <profile>
      <id>python-image</id>
      <activation>
        <property>
          <name>image.python</name>
        </property>
      </activation>
      <build>
        <plugins>
          <plugin>
            <groupId>com.google.cloud.tools</groupId>
            <artifactId>jib-maven-plugin</artifactId>
            <configuration>
              <to>
                <image>${image.registry}/${project.artifactId}-python:${image.tag}</image>
              </to>
              <outputPaths>
                <tar>${project.build.directory}/jib-python-image.tar</tar>
              </outputPaths>
              <extraDirectories>
                <paths combine.children="append">
                  <path>
                    <from>${project.build.directory}/python-layer</from>
                    <into>/</into>
                  </path>
                </paths>
                <permissions>
                  <permission>
                    <file>/opt/python/bin/*</file>
                    <mode>755</mode>
                  </permission>
                </permissions>
              </extraDirectories>
            </configuration>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
