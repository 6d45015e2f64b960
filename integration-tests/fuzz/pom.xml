<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.errand</groupId>
    <artifactId>errand-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <!-- A module of its own, because Jazzer instruments the whole JVM that it runs in. -->
  <artifactId>errand-fuzz</artifactId>
  <description>Fuzz tests of the parsers that Errand wrote.</description>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <!-- Replaying needs no instrumentation, which takes longer than the tests. -->
    <jazzer.hooks>false</jazzer.hooks>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.errand</groupId>
      <artifactId>errand-cli</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.code-intelligence</groupId>
      <artifactId>jazzer-junit</artifactId>
      <version>0.30.0</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <systemPropertyVariables>
            <jazzer.hooks>${jazzer.hooks}</jazzer.hooks>
          </systemPropertyVariables>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- Jazzer fuzzes one test in each JVM. Without the variable, it only replays the kept inputs. -->
    <profile>
      <id>fuzzing</id>
      <activation>
        <property>
          <name>env.JAZZER_FUZZ</name>
        </property>
      </activation>
      <properties>
        <jazzer.hooks>true</jazzer.hooks>
        <reuseForks>false</reuseForks>
      </properties>
    </profile>
  </profiles>
</project>
