using Sonant.Features;
using Sonant.Vectors;

namespace Sonant.Classification;

/// <summary>Everything that a trained classifier consists of, and that its file holds.</summary>
/// <param name="Classes">The label of each class index.</param>
/// <param name="Layout">The layout of the training file, which files of vectors to be labelled must follow.</param>
/// <param name="Projection">The scaling or whitening that a vector gets before the model sees it.</param>
/// <param name="Model">The model that classifies the projected vectors.</param>
internal sealed record ClassifierContents(
    string[] Classes, VectorFileLayout Layout, FeatureProjection Projection, IClassifierModel Model);
