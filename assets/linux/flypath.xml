<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-flypath">
    <comment>Camera flythrough</comment>
    <sub-class-of type="application/json"/>
    <icon name="flypath"/>
    <glob pattern="*.flypath"/>
  </mime-type>
</mime-info>
