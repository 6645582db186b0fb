-- Expressions in PL: values, and the booleans that read as sentences.

local kit = require "p4spectec.prose.pl.expressions.kit"
local sentences = require "p4spectec.prose.pl.expressions.sentences"
local values = require "p4spectec.prose.pl.expressions.values"

return {
  value = kit.value,
  condition = kit.condition,
  side = kit.side,
  phrase = kit.phrase,
  origins = kit.origins,
  call = values.call,
  escaped = values.escaped,
  notation = values.notation,
  noun_of = values.noun_of,
  ranges = values.ranges,
  variable = values.variable,
  is_a = sentences.is_a,
  predicate = sentences.predicate,
}
