-- The limits of the P4 frontend. Past one, a program gets no verdict and a message that names it.

return {
  ---Expressions, statements and types inside one another; also the length of a chain of
  ---operators or of `else if`.
  nesting = 4000,
  ---Includes inside includes.
  include_depth = 200,
  ---Includes in one program.
  includes = 10000,
  ---Tokens that one use of a macro may handle, in all its nested expansions.
  tokens_per_macro_use = 1000000,
  ---The same, for all the uses of a program together.
  macro_tokens = 10000000,
  ---Bytes of a program after preprocessing.
  program_bytes = 128 * 1024 * 1024,
}
