using System.Text;
using Sonant.Execution;
using Sonant.IO;
using Sonant.Models;
using Sonant.Training;

namespace Sonant.Recipes;

/// <summary>Where and how often a training saves its progress.</summary>
/// <param name="Path">The checkpoint's file.</param>
/// <param name="Interval">The minimum time between saves.</param>
/// <param name="Options">The options that decide the model, as text. Only a training with the same text resumes.</param>
internal sealed record CheckpointSettings(string Path, TimeSpan Interval, string Options)
{
    /// <summary>Opens the checkpoint of a training with these options, on this data, from this model if any.</summary>
    public Checkpoint Open(
        TrainingSet set, ModelContents? start, ICollection<Problem> warnings, TrainingSet? development = null) =>
        Checkpoint.Open(Path, Interval, warnings, fingerprint =>
        {
            fingerprint.Write(Encoding.UTF8.GetBytes(Options));
            TrainingStateFormat.WriteInputs(fingerprint, set);
            if (development is not null)
            {
                TrainingStateFormat.WriteInputs(fingerprint, development);
            }

            if (start is not null)
            {
                ModelFile.Write(fingerprint, start with { Lexicon = null, Spelling = null });
            }
        });
}
