using System.CommandLine;
using Sonant.Execution;
using Sonant.IO;

namespace Sonant.Cli.Commands;

/// <summary>The option that names a model to write.</summary>
internal sealed class ModelOutput : Option<string>
{
    public ModelOutput()
        : base("--output", "-o") => (Description, HelpName, Required) = ("The model file to write.", "MODEL", true);

    /// <summary>Runs a training that keeps a checkpoint, and says so if it is interrupted.</summary>
    public static T Resumable<T>(string path, Terminal terminal, Func<IProgress<ProgressReport>?, T> train)
    {
        try
        {
            return terminal.ShowProgress(train);
        }
        catch (OperationCanceledException) when (File.Exists(Trainer.CheckpointFor(path)))
        {
            terminal.Note($"The same command will go on from {Trainer.CheckpointFor(path)}.");
            throw;
        }
    }

    /// <summary>Saves the result of such a training, and deletes its checkpoint if its method kept one.</summary>
    public static void Save(SpeechModel model, string path, bool hadCheckpoint)
    {
        model.Save(path);
        if (hadCheckpoint && Trainer.CheckpointFor(path) is { } checkpoint)
        {
            File.Delete(checkpoint);
        }
    }

    /// <summary>The path, once it is known to be writable and to hold nothing but a model.</summary>
    public string CheckedPath(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(this);
        OutputChecks.Ensure(path, parsed, this);
        OutputChecks.KeepUnless(path, SectionFile.Model.HasSignature, "a model");
        return path;
    }
}
