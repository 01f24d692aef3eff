using Sonant.ForcedAlignment;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Recognition;

namespace Sonant.Models;

/// <summary>What a <see cref="ModelPart"/> is for. A file stores the parts in this order.</summary>
internal enum PartRole
{
    /// <summary>The part belongs to the HMMs and their search. A model that is built on those HMMs keeps it.</summary>
    Hmm,

    /// <summary>The part turns the model's results into scores on a human scale. Speaker adaptation invalidates it.</summary>
    Calibration,

    /// <summary>The part works after the HMMs, on their features and their results.</summary>
    FinalPass,
}

/// <summary>Takes one kind's sections out of a model file. Returns null if the model is not of that kind.</summary>
internal delegate ModelPart? PartReader(UnreadSections sections, AcousticModel gaussianModel);

/// <summary>
/// What a kind of model adds to the Gaussian HMMs that every model has: its scorer, file sections, description, search and way of
/// adapting. The engine knows a kind only through this class, and every default here is that of a plain Gaussian model.
/// </summary>
/// <remarks>A part is immutable. A model may have several, such as SVMs, a semi-Markov model on top, and a calibration.</remarks>
internal abstract class ModelPart
{
    public virtual PartRole Role => PartRole.Hmm;

    /// <summary>Scores the HMM states in place of the Gaussians, or is null. Such a model adapts only by fMLLR.</summary>
    public virtual IStateScorer? Scorer => null;

    /// <summary>False if recognition should stop at fMLLR unless the user asks for MLLR.</summary>
    public virtual bool AllowsMllrByDefault => true;

    /// <summary>The recipe that added this part to a finished model without training the rest again, or null.</summary>
    public virtual string? AddedByRecipe => null;

    /// <summary>The sections of the model file that store this part, which its <see cref="PartReader"/> reads.</summary>
    public abstract IEnumerable<(string Name, Action<BinaryWriter> Write)> Sections();

    /// <summary>The part's lines of <c>sonant info</c>, as names and values.</summary>
    public virtual IEnumerable<KeyValuePair<string, string>> Describe() => [];

    /// <summary>Returns the search that suits this part.</summary>
    /// <param name="task">The search so far: the Gaussians' default, as changed by the model's earlier parts.</param>
    /// <param name="request">What the user asked for.</param>
    public virtual SearchTask ConfigureSearch(SearchTask task, SearchRequest request) => task;

    /// <summary>Returns what places the phone boundaries after the HMMs have aligned an utterance, or null.</summary>
    public virtual AlignmentRefiner? CreateAlignmentRefiner() => null;
}
