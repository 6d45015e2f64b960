<?xml version="1.0"?>
<!DOCTYPE module PUBLIC "-//Checkstyle//DTD Checkstyle Configuration 1.3//EN"
    "https://checkstyle.org/dtds/configuration_1_3.dtd">
<!-- Everything that the published Javadoc shows has a comment. Doclint checks what the comments hold. -->
<module name="Checker">
  <property name="charset" value="UTF-8"/>
  <module name="JavadocPackage"/>
  <module name="TreeWalker">
    <module name="MissingJavadocPackage"/>
    <module name="MissingJavadocType">
      <property name="scope" value="protected"/>
    </module>
    <module name="MissingJavadocMethod">
      <property name="scope" value="protected"/>
    </module>
    <module name="JavadocVariable">
      <property name="accessModifiers" value="public, protected"/>
    </module>
    <!-- An implicit constructor is API too, and can have no comment. -->
    <module name="MissingCtor"/>
    <module name="SuppressionXpathSingleFilter">
      <property name="checks" value="JavadocVariable|MissingCtor"/>
      <property name="query" value="//*[ancestor-or-self::*[self::CLASS_DEF or self::ENUM_DEF or self::RECORD_DEF or self::INTERFACE_DEF]
          [not(MODIFIERS/LITERAL_PUBLIC or MODIFIERS/LITERAL_PROTECTED or ../parent::INTERFACE_DEF)]]"/>
    </module>
  </module>
</module>
