extends: default
page:
  margin: [0.8in, 0.8in, 0.8in, 0.8in]
base:
  font-size: 10
  text-align: left
prose:
  margin-bottom: 6
block:
  margin-bottom: 8
list:
  item-spacing: 2
  indent: 20
codespan:
  font-color: 7A2518
code:
  font-size: 9
  padding: [4, 6, 4, 6]
  border-width: 0
  border-radius: 0
  background-color: F6F7F3
role:
  token:
    font-color: 2F6B0C
title-page:
  title:
    font-color: '333333'
link:
  font-color: 2156A5
sidebar:
  background-color: F4F6F9
  border-width: 0
  border-radius: 0
  padding: [6, 8, 6, 8]
  title:
    font-size: 9
    font-color: '556666'
    text-align: left
heading:
  min-height-after: 60
  margin-bottom: 6
table:
  cell-padding: [2, 6, 2, 6]
