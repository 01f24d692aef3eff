using System.CommandLine;
using Sonant.Cli.Options;
using Sonant.Execution;
using Sonant.IO;

namespace Sonant.Cli.Output;

/// <summary>The model file that a command writes, and the checkpoint that its training keeps beside that file.</summary>
internal sealed class ModelOutput
{
    private ModelOutput(string path) => Path = path;

    public string Path { get; }

    /// <summary>The checkpoint's path, or null if the output is of a kind that can have none.</summary>
    public string? Checkpoint => Trainer.CheckpointFor(Path);

    /// <summary>Declares the required option that names the model.</summary>
    public static PathOption CreateOption() => PathOption.MainOutput("MODEL", "The model file to write.", required: true);

    /// <summary>Returns the output, once it is known to be writable and to hold nothing but a model.</summary>
    public static ModelOutput Check(ParseResult parsed, PathOption option)
    {
        string path = parsed.GetRequiredValue(option);
        OutputGuard.CheckFile(parsed, option);
        OutputGuard.ReplaceOnly(path, SectionFile.Model.HasSignature, "a model");
        return new ModelOutput(path);
    }

    /// <summary>Runs a training and shows its progress. If it is interrupted, tells the user that it can be resumed.</summary>
    public T RunResumable<T>(Terminal terminal, Func<IProgress<ProgressReport>?, T> train)
    {
        try
        {
            return terminal.ShowProgress(train);
        }
        catch (OperationCanceledException) when (File.Exists(Checkpoint))
        {
            terminal.Note($"The same command will go on from {Checkpoint}.");
            throw;
        }
    }

    /// <summary>Saves the model, and deletes the checkpoint if the training's method kept one.</summary>
    public void Save(SpeechModel model, bool keptCheckpoint)
    {
        model.Save(Path);
        if (keptCheckpoint && Checkpoint is { } checkpoint)
        {
            File.Delete(checkpoint);
        }
    }
}
