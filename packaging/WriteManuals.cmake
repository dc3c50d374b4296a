# Run while installing: writes the manual pages and the shell completion into the folder `here`.
function(write file)
  execute_process(${ARGN} OUTPUT_FILE "${here}/${file}" COMMAND_ERROR_IS_FATAL ANY)
endfunction()

write(proxlens.1.gz COMMAND gzip -9n INPUT_FILE "${sources}/proxlens.1")
write(proxlens-cli.1.gz COMMAND "${program}" manual COMMAND gzip -9n)
write(proxlens-cli.bash COMMAND "${program}" completion bash)
write(_proxlens-cli COMMAND "${program}" completion zsh)
