#include "app/cli/command.h"

namespace proxlens::cli {

Command deblurCommand();
Command batchCommand();
Command sweepCommand();
Command raceCommand();
Command simulateCommand();
Command psfCommand();
Command compareCommand();
Command infoCommand();
Command convertCommand();
Command listCommand();
Command reproduceCommand();
Command checkLessonCommand();
Command studentCopyCommand();
Command markCommand();
Command manualCommand();
Command completionCommand();

const std::vector<Command>& commands() {
  static const std::vector<Command> table{
      deblurCommand(),       //
      batchCommand(),        //
      sweepCommand(),        //
      raceCommand(),         //
      simulateCommand(),     //
      psfCommand(),          //
      compareCommand(),      //
      infoCommand(),         //
      convertCommand(),      //
      listCommand(),         //
      reproduceCommand(),    //
      checkLessonCommand(),  //
      studentCopyCommand(),  //
      markCommand(),         //
      manualCommand(),       //
      completionCommand(),   //
  };
  return table;
}

}  // namespace proxlens::cli
