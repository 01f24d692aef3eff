using Sonant.Corpora;
using Sonant.Models;
using Sonant.Scheduling;
using Sonant.Text;

namespace Sonant.Recipes;

/// <summary>The settings that all recipes share. The public <c>TrainingOptions</c> gives their ranges and defaults.</summary>
internal sealed record TrainingSettings
{
    /// <summary>The name under which the model records its recipe.</summary>
    public required string RecipeName { get; init; }

    /// <summary>The model whose phones, front end and alignments replace the flat start, if any.</summary>
    public ModelContents? From { get; init; }

    /// <summary>Speech on which to choose the best pass, if the user gave any.</summary>
    public Corpus? Development { get; init; }

    /// <summary>The user's lexicon, if one was given.</summary>
    public Lexicon? Lexicon { get; init; }

    /// <summary>The user's G2P model, if one was given.</summary>
    public JointSequenceModel? Spelling { get; init; }

    /// <summary>False to use and store no G2P model.</summary>
    public bool GuessesPronunciations { get; init; }

    /// <summary>True to leave the lexicon out of the model.</summary>
    public bool OmitsLexicon { get; init; }

    public required int StatesPerPhone { get; init; }

    /// <summary>Null follows the amount of speech.</summary>
    public int? MaxTiedStates { get; init; }

    /// <summary>Null follows the amount of speech.</summary>
    public int? MaxGaussians { get; init; }

    /// <summary>True to run Baum-Welch in the passes that would otherwise reuse the stored alignments.</summary>
    public bool UsesBaumWelch { get; init; }

    public required int PhoneModelOrder { get; init; }

    /// <summary>In hertz. A model in <see cref="From"/> overrides it.</summary>
    public required int SampleRate { get; init; }

    /// <summary>The number of perturbed copies of each utterance that are trained on too.</summary>
    public int AugmentedCopies { get; init; }

    public int Seed { get; init; }

    /// <summary>Where progress is saved, or null to save none.</summary>
    public CheckpointSettings? Checkpoint { get; init; }

    /// <summary>The folder that keeps features for later trainings, or null for none.</summary>
    public string? FeatureCacheFolder { get; init; }

    /// <summary>Without such a folder, the bytes of features that stay in memory before the rest go to a temporary one.</summary>
    public required long FeatureMemoryBytes { get; init; }

    /// <summary>Runs the Gaussian passes over the whole corpus as job arrays, if set.</summary>
    public JobArrayRunner? Cluster { get; init; }
}
